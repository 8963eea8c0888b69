"""The shop, its schedules and their rules, in exact arithmetic. It imports nothing else of dipso's."""
