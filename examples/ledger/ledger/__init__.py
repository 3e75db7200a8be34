"""Keeps a list of expenses in a CSV file."""
