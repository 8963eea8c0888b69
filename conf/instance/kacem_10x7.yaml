names: [kacem_10x7]
