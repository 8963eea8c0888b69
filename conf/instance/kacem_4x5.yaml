names: [kacem_4x5]
