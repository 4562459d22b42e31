"""Arrays and parameters in, records out. No instruments, no screens."""
