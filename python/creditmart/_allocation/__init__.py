"""Splitting a budget over blocks of customers. Losses are per unit of budget until they are reported."""
