"""What the overviews of all schedules of one shop share, so that it is worked out only once."""

from functools import cached_property

import numpy as np

from dipso_core.model.calendar import Calendar, VectorCalendar
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew
from dipso_core.model.tick_columns import Indices

from .availability import availability
from .empty_shop import EmptyShop
from .parts import Parts


class Survey:
    def __init__(self, shop: Instance) -> None:
        self.shop = shop
        # By place: the machines, and then the resources
        self.names = shop.machine_names + shop.resource_names
        resources = ["tool" if one.is_tool else "worker" for one in shop.values.resources]
        self.kinds = ["machine"] * shop.machines + resources
        owners = shop.values.machines + shop.values.resources
        self.downtime = [one.downtime for one in owners]
        self.parts = Parts(shop)
        self.order_of = np.array(self.parts.order_of)
        self.empty_shop = EmptyShop(shop)
        self.calendars = list(shop.tick_columns.calendars)  # and those of crews, as they are met
        self._numbers: dict[Calendar, int] = {}
        self._number_of_team: dict[tuple[int, Crew], int] = {}

    @cached_property
    def availability(self) -> list[Calendar]:
        return availability(self.shop)

    @cached_property
    def place_calendars(self) -> list[VectorCalendar]:
        """By place, when it can work."""
        columns = self.shop.tick_columns
        machines = [columns.calendars[number] for number in columns.calendar_of]
        return machines + [VectorCalendar(calendar.closed) for calendar in self.availability]

    def starting_calendars(self, exact: ExactSchedule) -> Indices:
        """By row, the place in `calendars` of the one that its machine and crew have together."""
        if not exact.is_staffed:
            return self.shop.tick_columns.calendar_of[exact.machine]
        teams = list(zip(exact.machine.tolist(), exact.crews, strict=True))
        for team in set(teams) - self._number_of_team.keys():
            calendar = self.shop.in_ticks.staffing.calendar(*team)
            if calendar not in self._numbers:
                self._numbers[calendar] = len(self.calendars)
                self.calendars.append(VectorCalendar(calendar.closed))
            self._number_of_team[team] = self._numbers[calendar]
        return np.array([self._number_of_team[team] for team in teams])
