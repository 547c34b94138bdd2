/**
 * A recording holds its robot's files, and must open with the robot that it was made with. So where the first release
 * expanded xacro otherwise than ROS does, or left a compressed mesh out, its bundles are still read its way.
 */
export const FIRST_DIALECT = 1;
/** From this one on, a URDF's surfaces and concave meshes are read. */
export const SURFACE_DIALECT = 3;
export const DIALECT = 3;
