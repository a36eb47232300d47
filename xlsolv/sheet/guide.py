"""The order in which the functions are presented: by task, then by topic."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from .function import SheetFunction

PAPERS_TOPIC = "Only to rebuild a paper's table"


@dataclass(frozen=True)
class Guide:
    """`tasks` gives the function for each common task. `for_papers` are the functions that few users need."""

    tasks: Mapping[str, str] = field(default_factory=dict)
    topics: Sequence[str] = ()
    for_papers: Sequence[str] = ()

    def by_topic(self, functions: Iterable[SheetFunction]) -> dict[str, list[SheetFunction]]:
        """Within a topic the functions of the tasks come first. A firm's own topics follow the guide's."""
        first = list(self.tasks.values())
        ordered = sorted(functions, key=lambda each: ([*first, each.name].index(each.name), each.name))
        groups: dict[str, list[SheetFunction]] = {topic: [] for topic in self.topics}
        for function in ordered:
            if function.name not in self.for_papers:
                groups.setdefault(function.topic, []).append(function)
        groups[PAPERS_TOPIC] = [function for function in ordered if function.name in self.for_papers]
        return {topic: members for topic, members in groups.items() if members}
