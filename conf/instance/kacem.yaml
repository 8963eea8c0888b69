# The four instances that the paper uses.
names: [kacem_4x5, kacem_8x8, kacem_10x7, kacem_10x10]
