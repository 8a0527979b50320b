"""Schedule 1 of the Electricity Capacity Regulations 2014, as made: one file a paragraph."""
