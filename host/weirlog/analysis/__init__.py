"""A project and a bare file become the same tidy tables here. `tables.Tables` is what an estimate is handed."""
