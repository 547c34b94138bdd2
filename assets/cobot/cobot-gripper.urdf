<?xml version="1.0"?>
<!-- Written by tools/make-cobot. The arm's figures are UFACTORY's, for the xArm6: see ../README.md. -->
<robot name="cobot-gripper">
  <link name="base">
    <inertial>
      <origin xyz="0 0 0.09103"/>
      <mass value="2.7"/>
      <inertia ixx="0.00494875" ixy="-0.0000035" ixz="0.0000125" iyy="0.00494174" iyz="0.00000167" izz="0.002219"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="base.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.077" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.052" length="0.154"/>
      </geometry>
    </collision>
  </link>
  <joint name="joint1" type="revolute">
    <parent link="base"/>
    <child link="link1"/>
    <origin xyz="0 0 0.267" rpy="0 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="50" velocity="3.14"/>
    <dynamics damping="1" friction="1"/>
  </joint>
  <link name="link1">
    <inertial>
      <origin xyz="-0.002 0.02692 -0.01332"/>
      <mass value="2.16"/>
      <inertia ixx="0.00539427" ixy="0.00001095" ixz="0.000001635" iyy="0.0048979" iyz="0.000793" izz="0.00311573"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="link1.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.0445" rpy="0 0 0"/>
      <geometry>
        <capsule radius="0.047" length="0.075"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.0055 0" rpy="0 1.570796327 1.570796327"/>
      <geometry>
        <cylinder radius="0.05" length="0.121"/>
      </geometry>
    </collision>
  </link>
  <joint name="joint2" type="revolute">
    <parent link="link1"/>
    <child link="link2"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.059" upper="2.0944" effort="50" velocity="3.14"/>
    <dynamics damping="1" friction="1"/>
  </joint>
  <link name="link2">
    <inertial>
      <origin xyz="0.03531 -0.21398 0.03386"/>
      <mass value="1.71"/>
      <inertia ixx="0.0251174" ixy="-0.00430651" ixz="-0.00067797" iyy="0.00510548" iyz="0.00457245" izz="0.02412827"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="link2.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.1025" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.05" length="0.091"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.003 -0.0655 0.0885" rpy="0 1.767714518 -1.500324982"/>
      <geometry>
        <capsule radius="0.037" length="0.08689"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.025 -0.173 0.038" rpy="0 2.129650491 -1.271020257"/>
      <geometry>
        <capsule radius="0.039" length="0.13579"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0535 -0.2845 -0.0065" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.045" length="0.103"/>
      </geometry>
    </collision>
  </link>
  <joint name="joint3" type="revolute">
    <parent link="link2"/>
    <child link="link3"/>
    <origin xyz="0.0535 -0.2845 0" rpy="0 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.927" upper="0.19198" effort="32" velocity="3.14"/>
    <dynamics damping="1" friction="1"/>
  </joint>
  <link name="link3">
    <inertial>
      <origin xyz="0.06781 0.10749 0.01457"/>
      <mass value="1.384"/>
      <inertia ixx="0.0064194" ixy="0.0014185" ixz="-0.00092094" iyy="0.0042923" iyz="-0.00169178" izz="0.00606731"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="link3.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 0.086" rpy="0 0 0"/>
      <geometry>
        <cylinder radius="0.045" length="0.078"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.0505 0.0775 0.038" rpy="0 2.183441516 1.051650213"/>
      <geometry>
        <capsule radius="0.037" length="0.11825"/>
      </geometry>
    </collision>
  </link>
  <joint name="joint4" type="revolute">
    <parent link="link3"/>
    <child link="link4"/>
    <origin xyz="0.0775 0.3425 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="32" velocity="3.14"/>
    <dynamics damping="1" friction="1"/>
  </joint>
  <link name="link4">
    <inertial>
      <origin xyz="-0.00021 0.02578 -0.02538"/>
      <mass value="1.115"/>
      <inertia ixx="0.00439263" ixy="0.00005028" ixz="0.00001374" iyy="0.0040077" iyz="0.00045338" izz="0.00110321"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="link4.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0.028 -0.117" rpy="0 0.546788841 1.570796327"/>
      <geometry>
        <capsule radius="0.036" length="0.1077"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0 0.0735 0" rpy="0 1.570796327 -1.570796327"/>
      <geometry>
        <cylinder radius="0.038" length="0.069"/>
      </geometry>
    </collision>
  </link>
  <joint name="joint5" type="revolute">
    <parent link="link4"/>
    <child link="link5"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.69297" upper="3.141592653589793" effort="32" velocity="3.14"/>
    <dynamics damping="1" friction="1"/>
  </joint>
  <link name="link5">
    <inertial>
      <origin xyz="0.05428 0.01781 0.00543"/>
      <mass value="1.275"/>
      <inertia ixx="0.001202758" ixy="0.000492428" ixz="-0.00039147" iyy="0.0022876" iyz="-0.0001235" izz="0.0026866"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="link5.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0.0295 0 0" rpy="0 1.570796327 0"/>
      <geometry>
        <capsule radius="0.04" length="0.059"/>
      </geometry>
    </collision>
    <collision>
      <origin xyz="0.076 0.0105 0" rpy="0 1.570796327 -1.570796327"/>
      <geometry>
        <cylinder radius="0.037" length="0.115"/>
      </geometry>
    </collision>
  </link>
  <joint name="joint6" type="revolute">
    <parent link="link5"/>
    <child link="link6"/>
    <origin xyz="0.076 0.097 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-6.283185307179586" upper="6.283185307179586" effort="20" velocity="3.14"/>
    <dynamics damping="1" friction="1"/>
  </joint>
  <link name="link6">
    <inertial>
      <origin xyz="0 0.00064 -0.00952"/>
      <mass value="0.1096"/>
      <inertia ixx="0.000045293" ixy="0" ixz="0" iyy="0.000048111" iyz="0" izz="0.000079715"/>
    </inertial>
    <visual>
      <geometry>
        <mesh filename="link6.obj"/>
      </geometry>
    </visual>
    <collision>
      <origin xyz="0 0 -0.0135" rpy="0 3.141592654 0"/>
      <geometry>
        <cylinder radius="0.037" length="0.027"/>
      </geometry>
    </collision>
  </link>
  <joint name="gripper_mount" type="fixed">
    <parent link="link6"/>
    <child link="gripper"/>
    <origin xyz="0 0 0" rpy="0 0 0"/>
  </joint>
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
