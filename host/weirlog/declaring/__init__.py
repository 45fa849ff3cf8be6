"""What a declaration in `methods` is made of. Nothing here loads numpy, pandas or matplotlib, so help stays quick."""
