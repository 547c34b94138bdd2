"""Times PyBullet's software renderer on the view that sensors.mjs describes, and prints JSON."""

import json
import math
import sys
import time

import pybullet

job = json.loads(sys.argv[1])
pybullet.connect(pybullet.DIRECT)
robot = pybullet.loadURDF(job["urdf"], useFixedBase=True)
for index in range(pybullet.getNumJoints(robot)):
    name = pybullet.getJointInfo(robot, index)[1].decode()
    if name in job["joints"]:
        pybullet.resetJointState(robot, index, job["joints"][name])

results = []
for view in job["views"]:
    width, height = view["width"], view["height"]
    eye = pybullet.computeViewMatrix(view["position"], view["lookAt"], [0, 0, 1])
    lens = pybullet.computeProjectionMatrixFOV(math.degrees(view["fov"]), width / height, 0.01, 100)
    frames, start = 0, time.process_time()
    while frames < 3 or time.process_time() - start < job["seconds"]:
        labels = pybullet.getCameraImage(width, height, eye, lens, renderer=pybullet.ER_TINY_RENDERER)[4]
        frames += 1
    results.append({"rate": frames / (time.process_time() - start), "covered": int((labels >= 0).sum())})
print("\nRESULT " + json.dumps(results))
