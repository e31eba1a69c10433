"""Everything that happened to one component, in order of time."""
