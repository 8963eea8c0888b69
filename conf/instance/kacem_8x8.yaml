names: [kacem_8x8]
