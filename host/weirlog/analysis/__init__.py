"""Joins sources to estimates: a project and a bare file become the same tidy tables here."""
