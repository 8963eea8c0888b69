"""The shop, its schedules and their rules, in exact arithmetic."""
