"""STEPS SUMO OPTION...: fetches every position, speed and angle at each step."""
import sys

import traci
import traci.constants as tc

traci.start(sys.argv[2:])
traci.simulation.subscribeContext(
    "", tc.CMD_GET_VEHICLE_VARIABLE, 1e9, [tc.VAR_POSITION, tc.VAR_SPEED, tc.VAR_ANGLE]
)
for _ in range(int(sys.argv[1])):
    traci.simulationStep()
    traci.simulation.getContextSubscriptionResults("")
traci.close()
