"""A plant whose only rules are those of one federal process unit."""

from tests.plants import Plant, replayed

OGI, M21 = "oooob-plant-ogi", "oooob-plant-m21"
BY_METHOD_21 = [M21, "vva", "ooooa-plant"]


@replayed
def unit(program, components, **facts):
    """`components` gives each tag's type and service, and then any `column=value`."""
    plant = Plant(program="none")
    rows = []
    for tag, words in components.items():
        kind, service, *more = words.split()
        row = {"tag": tag, "area": "A", "circuit": "A1", "type": kind, "service": service, "stream": "MIX"}
        rows.append(row | {"justification": "Test"} | dict(pair.split("=") for pair in more))
    columns = list(dict.fromkeys(name for row in rows for name in row))
    lines = [columns, *([row.get(name, "") for name in columns] for row in rows)]
    plant.add("components", "\n".join(map(",".join, lines)))
    row = {"process_unit": "U", "program": program} | facts
    plant.add("process-units", f"{','.join(row)}\n{','.join(row.values())}")
    return plant


def designate(plant, *rows):
    plant.add("federal-designations", "tag,designation,start,justification\n" + "\n".join(f"{r},Test" for r in rows))


def due(plant, day, *obligations):
    """What is not met by that day: tag, obligation, first day, last day and status."""
    rows = plant.listed("due", "--as-of", day, "--by", "component")
    return sorted(
        f"{row['tag']} {row['obligation']} {row['period_start']} {row['period_end']} {row['status']}"
        for row in rows
        if row["tag"] and (not obligations or row["obligation"] in obligations)
    )


def owed(plant, day):
    found = {}
    for line in due(plant, day):
        tag, obligation, *_ = line.split()
        found.setdefault(tag, set()).add(obligation)
    return {tag: " ".join(sorted(names)) for tag, names in found.items()}


def leaks(plant, *options):
    return sorted(f"{row['tag']} {row['found'][:10]} {row['status']}" for row in plant.listed("leaks", *options))


def clocks(plant, *names, as_of=None):
    rows = plant.listed("clocks", *(["--as-of", as_of] if as_of else []))
    return sorted(
        f"{row['tag']} {row['clock']} {row['due'][:10]} {row['status']}" for row in rows if row["clock"] in names
    )
