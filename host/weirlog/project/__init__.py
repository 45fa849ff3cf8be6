"""A project folder: its study file and its database. Nothing here loads pandas."""
