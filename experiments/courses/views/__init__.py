"""The pages of a course, its students and its load files."""
