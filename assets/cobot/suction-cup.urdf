<?xml version="1.0"?>
<!-- Written by tools/make-cobot. -->
<robot name="suction-cup">
  <link name="suction_cup">
    <inertial>
      <origin xyz="0 0 0.025"/>
      <mass value="0.2"/>
      <inertia ixx="0.00015" ixy="0" ixz="0" iyy="0.00015" iyz="0" izz="0.00006"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="suction_cup.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.017" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.03" length="0.034"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.057" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.007" length="0.046"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.09" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.02" length="0.02"/>
      </geometry>
    </collision>
  </link>
  <joint name="suction_tcp_mount" type="fixed">
    <parent link="suction_cup"/>
    <child link="suction_tcp"/>
    <origin xyz="0 0 0.1" rpy="0 0 0"/>
  </joint>
  <link name="suction_tcp"/>
</robot>
