"""The interpolation problems that users pose, and their solution sets."""
