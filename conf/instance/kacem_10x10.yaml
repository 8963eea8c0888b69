names: [kacem_10x10]
