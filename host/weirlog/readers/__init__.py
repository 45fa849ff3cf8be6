"""People's files to plain rows, through one table loader. Nothing here loads pandas."""
