<?xml version="1.0"?>
<robot name="suction-wand">
  <link name="wand">
    <inertial>
      <origin xyz="0 0 0.04"/>
      <mass value="0.15"/>
      <inertia ixx="0.0003" ixy="0" ixz="0" iyy="0.0003" iyz="0" izz="0.00003"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.01"/>
      <geometry><cylinder radius="0.025" length="0.02"/></geometry>
      <material name="wand_body"><color rgba="0.2 0.22 0.25 1"/></material>
    </visual>
    <visual>
      <origin xyz="0 0 0.085"/>
      <geometry><cylinder radius="0.004" length="0.13"/></geometry>
    </visual>
    <visual>
      <origin xyz="0 0 0.155"/>
      <geometry><cylinder radius="0.006" length="0.01"/></geometry>
      <material name="wand_cup"><color rgba="0.15 0.5 0.85 1"/></material>
    </visual>
    <collision>
      <origin xyz="0 0 0.01"/>
      <geometry><cylinder radius="0.025" length="0.02"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.088"/>
      <geometry><capsule radius="0.004" length="0.136"/></geometry>
    </collision>
  </link>
  <joint name="cup" type="fixed">
    <parent link="wand"/>
    <child link="cup"/>
    <origin xyz="0 0 0.16"/>
  </joint>
  <link name="cup"/>
</robot>
