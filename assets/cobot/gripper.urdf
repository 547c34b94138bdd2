<?xml version="1.0"?>
<!-- Written by tools/make-cobot. -->
<robot name="gripper">
  <link name="gripper">
    <inertial>
      <origin xyz="0 0 0.027"/>
      <mass value="0.5"/>
      <inertia ixx="0.00064" ixy="0" ixz="0" iyy="0.0002" iyz="0" izz="0.00068"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="gripper.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.027"/>
      <geometry>
        <box size="0.052 0.124 0.044"/>
      </geometry>
    </collision>
  </link>
  <joint name="finger" type="prismatic">
    <parent link="gripper"/>
    <child link="left_finger"/>
    <origin xyz="0 0 0.05" rpy="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" effort="40" velocity="0.2"/>
  </joint>
  <link name="left_finger">
    <inertial>
      <origin xyz="0 0.008 0.022"/>
      <mass value="0.04"/>
      <inertia ixx="0.00001" ixy="0" ixz="0" iyy="0.000011" iyz="0" izz="0.0000022"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="left_finger.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0.0056 0.037"/>
      <geometry>
        <box size="0.022 0.011 0.03"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0.009 0.011"/>
      <geometry>
        <box size="0.022 0.01 0.022"/>
      </geometry>
    </collision>
    <contact>
      <spinning_friction value="0.01"/>
    </contact>
  </link>
  <joint name="finger_mirror" type="prismatic">
    <parent link="gripper"/>
    <child link="right_finger"/>
    <origin xyz="0 0 0.05" rpy="0 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.04" effort="40" velocity="0.2"/>
    <mimic joint="finger"/>
  </joint>
  <link name="right_finger">
    <inertial>
      <origin xyz="0 -0.008 0.022"/>
      <mass value="0.04"/>
      <inertia ixx="0.00001" ixy="0" ixz="0" iyy="0.000011" iyz="0" izz="0.0000022"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="right_finger.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 -0.0056 0.037"/>
      <geometry>
        <box size="0.022 0.011 0.03"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.009 0.011"/>
      <geometry>
        <box size="0.022 0.01 0.022"/>
      </geometry>
    </collision>
    <contact>
      <spinning_friction value="0.01"/>
    </contact>
  </link>
  <joint name="tool_mount" type="fixed">
    <parent link="gripper"/>
    <child link="tool"/>
    <origin xyz="0 0 0.087" rpy="0 0 0"/>
  </joint>
  <link name="tool"/>
</robot>
