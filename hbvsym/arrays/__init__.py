"""Running any kernel on arrays: containers, blocks, the tape, back ends and threads. No epidemiology."""
