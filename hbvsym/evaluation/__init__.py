"""The values of terms at points. This refutes and illustrates, and never proves."""
