"""Three ways to build a schedule without a search. They differ in what each decision picks.

- `job_first` picks a job and then its machine. It suits plain shops with any number of jobs.
- `best_pair` scores each waiting operation on each of its machines, under all of a shop's terms.
- `queues` simulates a shop in which jobs queue at machines, as the textbook rules assume.

All leave the times of the operations that they start to a decoder.
"""
