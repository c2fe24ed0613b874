"""When the shortcuts for operators over rational functions pay."""

RECURRENCE_PRODUCT_WORK = 9
"""The product of two orders from which recurrence operators multiply without fractions.

It is a choice, not a measured value.
"""
