"""The local page. It needs the extra `web`.

The browser holds the files and sends them with each job; the server passes the job to a worker
process and streams its events back. Nothing is kept between jobs, so tabs share no state.
"""
