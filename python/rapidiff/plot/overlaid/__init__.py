"""The figures and the page of several fits together."""
