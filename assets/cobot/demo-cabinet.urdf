<?xml version="1.0"?>
<!-- Written by tools/make-cobot. -->
<robot name="demo-cabinet">
  <link name="case">
    <inertial>
      <origin xyz="0.11 0 0.055"/>
      <mass value="2"/>
      <inertia ixx="0.015" ixy="0" ixz="0" iyy="0.012" iyz="0" izz="0.02"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="case.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0.1 0 0.005"/>
      <geometry>
        <box size="0.2 0.22 0.01"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.1 0 0.105"/>
      <geometry>
        <box size="0.2 0.22 0.01"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.095 -0.105 0.055"/>
      <geometry>
        <box size="0.19 0.01 0.09"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.095 0.105 0.055"/>
      <geometry>
        <box size="0.19 0.01 0.09"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.195 0 0.055"/>
      <geometry>
        <box size="0.01 0.22 0.09"/>
      </geometry>
    </collision>
  </link>
  <joint name="slide" type="prismatic">
    <parent link="case"/>
    <child link="drawer"/>
    <origin xyz="0 0 0" rpy="0 0 0"/>
    <axis xyz="-1 0 0"/>
    <limit lower="0" upper="0.15" effort="50" velocity="2"/>
    <dynamics damping="10" friction="3"/>
  </joint>
  <link name="drawer">
    <inertial>
      <origin xyz="0.06 0 0.04"/>
      <mass value="0.6"/>
      <inertia ixx="0.003" ixy="0" ixz="0" iyy="0.003" iyz="0" izz="0.005"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="drawer.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0.0895 0 0.017"/>
      <geometry>
        <box size="0.181 0.192 0.006"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0865 -0.093 0.05"/>
      <geometry>
        <box size="0.175 0.006 0.06"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0865 0.093 0.05"/>
      <geometry>
        <box size="0.175 0.006 0.06"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.177 0 0.05"/>
      <geometry>
        <box size="0.006 0.192 0.06"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="-0.007 0 0.06"/>
      <geometry>
        <box size="0.012 0.216 0.096"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="-0.044 0 0.07"/>
      <geometry>
        <box size="0.062 0.016 0.016"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="-0.079 0 0.07"/>
      <geometry>
        <box size="0.008 0.04 0.016"/>
      </geometry>
    </collision>
  </link>
  <joint name="handle_mount" type="fixed">
    <parent link="drawer"/>
    <child link="handle"/>
    <origin xyz="-0.06 0 0.07" rpy="0 0 0"/>
  </joint>
  <link name="handle"/>
</robot>
