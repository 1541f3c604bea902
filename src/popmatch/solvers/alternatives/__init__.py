"""All the popular matchings: what each person may hold, how many there are, and which are best."""
