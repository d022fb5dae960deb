"""Source that ``make generate`` writes from proved theorems. Do not edit it: a test fails when it is stale."""
