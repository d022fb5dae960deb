"""Source that ``make generate`` writes from proved theorems. A test fails when it is stale."""
