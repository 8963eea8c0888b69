"""What a planner gets from a result: a page, work lists, and a new plan from an old one."""
