"""The pages of assignments and agents, for instructors and for students."""
