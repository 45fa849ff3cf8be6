"""Bringing people's files into a project, and writing the files that they need."""
