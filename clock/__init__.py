"""When: working days, timetables, and each auction type's life cycle. All of it is internal."""
