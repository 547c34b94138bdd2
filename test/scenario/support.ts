export const PENDULUM = `<robot name="pendulum">
  <link name="post"/>
  <link name="bob">
    <inertial><origin xyz="0 0 -0.3"/><mass value="1"/><inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/></inertial>
    <visual><origin xyz="0 0 -0.3"/><geometry><sphere radius="0.05"/></geometry></visual>
  </link>
  <joint name="swing" type="revolute">
    <parent link="post"/><child link="bob"/><origin xyz="0 0 0.5"/><axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="20" velocity="5"/>
  </joint>
</robot>`;
