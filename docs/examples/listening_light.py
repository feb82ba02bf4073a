"""A traffic light that knows only the cars whose messages its roadside unit received.

    python3 listening_light.py &
    crosstalk run --connect localhost:8813 --publish --duration 120 --set radio.roadside_m=200,200

The main road has green until the unit hears a car that approaches on the side road.
With --set radio.equipment_rate=0 as well, the side road waits for ever.
"""

import os
import subprocess
import sys
import tempfile

sys.path.insert(0, os.path.join(os.environ.get("SUMO_HOME", "/usr/share/sumo"), "tools"))
import sumolib
import traci

LIGHT, UNIT = "A0", "RSU.1"
MAIN, SIDE = ["left0A0", "A0right0"], ["top0A0", "A0bottom0"]
SIDE_GREEN, MAIN_GREEN = 0, 2  # phases of the generated program; a yellow follows each
MEMORY_S, LEAST_GREEN_S, END_S = 1, 10, 120


def heard() -> list[str]:
    """The ids from which the unit received something in the step before the last."""
    if UNIT not in traci.poi.getIDList():  # crosstalk adds it with its first results
        return []
    return traci.poi.getParameter(UNIT, "crosstalk.heard").split()


def control() -> None:
    traci.route.add("main", MAIN)
    traci.route.add("side", SIDE)
    for second in range(0, 60, 5):
        road = "side" if second % 30 == 0 else "main"
        traci.vehicle.add(f"{road}.{second}", road, depart=str(second))
    traci.trafficlight.setPhase(LIGHT, MAIN_GREEN)

    last_call, changed, passed = -MEMORY_S, 0.0, set()
    while (now := traci.simulation.getTime()) < END_S:
        # A message says where its sender is, so the light may look that up for those that it heard.
        if set(heard()) & set(traci.edge.getLastStepVehicleIDs(SIDE[0])):
            last_call = now
        wanted = SIDE_GREEN if now - last_call < MEMORY_S else MAIN_GREEN
        phase = traci.trafficlight.getPhase(LIGHT)
        if phase == wanted:
            traci.trafficlight.setPhaseDuration(LIGHT, END_S)
        elif phase in (SIDE_GREEN, MAIN_GREEN) and now - changed >= LEAST_GREEN_S:
            traci.trafficlight.setPhase(LIGHT, phase + 1)
            changed = now
        passed.update(traci.edge.getLastStepVehicleIDs(SIDE[1]))
        traci.simulationStep()
    print(f"{len(passed)} of 2 cars of the side road got through")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        net = os.path.join(folder, "cross.net.xml")  # one junction, at 200,200
        subprocess.run([sumolib.checkBinary("netgenerate"), "--grid", "--grid.number=1", "--grid.attach-length=200",
                        "--tls.set", LIGHT, "--output-file", net], check=True, stdout=subprocess.DEVNULL)
        traci.start([sumolib.checkBinary("sumo"), "--net-file", net, "--step-length=0.1", "--no-step-log", "--num-clients=2"],
                    port=int(sys.argv[1]) if len(sys.argv) > 1 else 8813)
        traci.setOrder(1)
        control()
        traci.close()
