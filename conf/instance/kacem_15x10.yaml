names: [kacem_15x10]
