"""Annealing in a staffed shop.

There the decoder picks the crews, so a move may change who runs any later operation, and a schedule
cannot be kept as one linked list for each unit. It is an activity list, which is decoded again from
where it was edited.
"""
