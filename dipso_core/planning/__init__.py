"""What a planner gets from a result: a page, work lists, and a new plan from an old one."""

from .folder import write_plan

__all__ = ["write_plan"]
