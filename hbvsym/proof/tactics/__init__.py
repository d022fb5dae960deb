"""Tactics: searches that drive the kernel. A mistake here can fail to find a proof, but cannot fake one."""
