"""One module a command. Each defines `command` and imports its heavy parts inside it."""
