"""A synthetic river whose every fish is known, and a crew that writes down only what it sees.

Nothing here but `office` and `trial` touches weirlog, and they only as a user does.
"""
