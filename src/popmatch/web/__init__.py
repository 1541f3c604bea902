"""The local page. It needs the extra `web`.

The browser holds the project and sends it with each job; the server passes the job to a worker
process and streams its events back. The server keeps nothing between jobs.
"""
