"""The rigid four-bar, for the methods that start from one."""
