"""Files in and out: instances, schedules and fronts. May import the model, but no search."""
