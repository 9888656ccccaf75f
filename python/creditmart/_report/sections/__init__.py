"""Each function gives the blocks of one section, and none if the marts have no data for it."""
