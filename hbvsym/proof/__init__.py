"""What counts as proved: the kernel, and tactics that drive it. Knows no epidemiology.

Internal: nothing here is part of the public interface.
"""
