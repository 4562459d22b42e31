"""Running a test: from connected instruments to a finished recording."""
