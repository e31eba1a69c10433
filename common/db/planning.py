"""What each PostgreSQL connection tells the query planner, unless the server's administrator has said otherwise."""

from django.db.backends.base.base import BaseDatabaseWrapper

SETTINGS = {
    # The default of 4 is for spinning disks. With it, each slice of a large plant reads the whole table of readings.
    "random_page_cost": "1.1",
    # Enough to sort and group a chunk of an import without a temporary file.
    "work_mem": "32MB",
    # Compiling a query takes longer than any of ours gains by it.
    "jit": "off",
    # A large import analyzes each table that it fills, which at the default of 100 takes half a second for each.
    "default_statistics_target": "25",
}
_APPLY = """
    SELECT set_config(name, wanted, false)
    FROM unnest(%s::text[], %s::text[]) AS ours(name, wanted) JOIN pg_settings USING (name)
    WHERE source = 'default'
"""


def advise_planner(connection: BaseDatabaseWrapper, **_: object) -> None:
    if connection.vendor == "postgresql":
        with connection.connection.cursor() as cursor:
            cursor.execute(_APPLY, [list(SETTINGS), list(SETTINGS.values())])
