/** A format that people are likely to try, and that no reader here takes. */
interface Foreign {
  what: string;
  advice: string;
  /** Matches the start of such a file, read as Latin-1. */
  start?: RegExp;
  /** With spaces between them. They tell apart formats that share a container, or name one that has no signature. */
  extensions?: string;
}

const MESHIO = 'convert it with meshio (meshio convert FILE mesh.vtu)';
const PARAVIEW = 'open it in ParaView and save it as .vtu';
const GMSH = 'open it in Gmsh and save it as .msh';
const CAD = 'mesh it with Gmsh (gmsh FILE -2 -order 3 -o mesh.msh), or export its NURBS as OBJ';
const POLYGONS = 'save it as OBJ with Blender or MeshLab';
const UNPACK = 'unpack it first';

const HDF5 = /^.HDF\r?\n/;
const NETCDF = /^CDF\p{Cc}/u;
const ZIP = /^PK\p{Cc}/u;

/** The first match counts, so a format comes before its container. */
const FOREIGN: Foreign[] = [
  { what: 'an Exodus file', advice: PARAVIEW, extensions: 'e exo ex2 exii g gen' },
  { what: 'a CGNS file', advice: PARAVIEW, start: /^.{4}ADF Database|^.HDF[^]*HDF5 MotherNode/, extensions: 'cgns' },
  { what: 'a MED file', advice: GMSH, extensions: 'med rmed' },
  { what: 'a VTKHDF file', advice: PARAVIEW, start: /^.HDF[^]*VTKHDF/, extensions: 'vtkhdf' },
  { what: 'a PyFR file', advice: 'convert it with pyfr export', extensions: 'pyfrm pyfrs' },
  {
    what: 'a Nektar++ file',
    advice: 'convert it with FieldConvert, to out.vtu:vtu:highorder',
    start: /<NEKTAR\b/,
    extensions: 'nekg fld chk',
  },
  {
    what: 'an XDMF file',
    advice: `${PARAVIEW}, or ${MESHIO}`,
    start: /<(!DOCTYPE )?Xdmf\b/i,
    extensions: 'xdmf xmf',
  },
  {
    what: 'an HDF5 file, as XDMF, Exodus and CGNS use',
    advice: 'open it, or the .xdmf file beside it, in ParaView and save it as .vtu',
    start: HDF5,
    extensions: 'h5 hdf5 hdf',
  },
  { what: 'a NetCDF file, as Exodus uses', advice: PARAVIEW, start: NETCDF },
  {
    what: 'an Abaqus input file',
    advice: MESHIO,
    start: /^(\*\*[^\n]*\n\s*)*\*(heading|node|part|preprint|include)\b/i,
    extensions: 'inp',
  },
  {
    what: 'an LS-DYNA keyword file',
    advice: `export it as Nastran, then ${GMSH}`,
    start: /^(\$[^\n]*\n\s*)*\*keyword\b/i,
  },
  {
    what: 'a Nastran file',
    advice: `${GMSH}, or ${MESHIO}`,
    start: /^(BEGIN BULK|CEND\b|GRID\*?[ \t,]+\d)/m,
    extensions: 'bdf nas fem',
  },
  { what: 'a Medit file', advice: MESHIO, start: /^\s*MeshVersionFormatted\b/m, extensions: 'meshb' },
  { what: 'an SU2 mesh', advice: MESHIO, start: /^NDIME\s*=/m, extensions: 'su2' },
  { what: 'a Netgen mesh', advice: MESHIO, start: /^mesh3d\s+dimension/m, extensions: 'vol' },
  { what: 'a Fluent mesh', advice: MESHIO, start: /^\((0|1|2|10) ["(\d]/, extensions: 'cas' },
  { what: 'a DOLFIN XML mesh', advice: MESHIO, start: /<dolfin\b/ },
  { what: 'an I-deas universal file', advice: GMSH, start: /^-1\s+(151|164|2411|2420)\s/, extensions: 'unv' },
  { what: 'an OpenFOAM file', advice: 'convert the case with foamToVTK', start: /^FoamFile\b/m, extensions: 'foam' },
  { what: 'an EnSight case', advice: PARAVIEW, start: /^FORMAT\s+type:\s*ensight/im, extensions: 'case' },
  { what: 'a Tecplot file', advice: PARAVIEW, start: /^#!TDV|^(TITLE\s*=.*\s+)?VARIABLES\s*=/i, extensions: 'plt tec' },
  { what: 'an ADIOS2 file', advice: PARAVIEW, start: /^ADIOS-BP/, extensions: 'bp' },
  { what: 'a Nek5000 file', advice: PARAVIEW, start: /^#(std|v00\d) /, extensions: 'nek5000 re2' },
  { what: 'a Gmsh script', advice: 'mesh it (gmsh FILE -3 -order 3 -o mesh.msh)', extensions: 'geo' },
  { what: 'a STEP file', advice: CAD, start: /^ISO-10303-21/, extensions: 'step stp' },
  { what: 'an IGES file', advice: CAD, start: /^.{0,72}S[ 0]{6}1(\r?\n|.{72}[SG])/, extensions: 'iges igs' },
  { what: 'an Open CASCADE BREP file', advice: CAD, start: /^(DBRep_Drawable|CASCADE Topology)/, extensions: 'brep' },
  {
    what: 'a Rhino 3dm file',
    advice: 'export it from Rhino as OBJ, with NURBS objects',
    start: /^3D Geometry File Format/,
    extensions: '3dm',
  },
  { what: 'an STL file', advice: POLYGONS, start: /^solid\b(.*\s+(facet|endsolid)\b|.*\s*$)/i, extensions: 'stl' },
  { what: 'a PLY file', advice: POLYGONS, start: /^ply\s+(format|comment)\b/, extensions: 'ply' },
  { what: 'an OFF file', advice: POLYGONS, start: /^C?N?OFF\s+[\d#]/, extensions: 'off' },
  { what: 'a glTF file', advice: POLYGONS, start: /^glTF\p{Cc}\0/u, extensions: 'glb gltf' },
  { what: 'an FBX file', advice: POLYGONS, start: /^(Kaydara FBX|; FBX)/, extensions: 'fbx' },
  { what: 'a COLLADA file', advice: POLYGONS, start: /<COLLADA\b/, extensions: 'dae' },
  { what: 'a 3MF file', advice: POLYGONS, extensions: '3mf' },
  { what: 'a zip archive', advice: UNPACK, start: ZIP },
  { what: 'a tar archive', advice: UNPACK, start: /^[^]{257}ustar[\0 ]/ },
  { what: 'an xz, bzip2, zstd or 7z archive', advice: UNPACK, start: /^(ý7zXZ|BZh\d1AY|\(µ\/ý|7z¼¯)/ },
  { what: 'a web page', advice: 'check the address that it came from', start: /^<(!doctype html|html)/i },
  { what: 'a Git LFS pointer', advice: 'fetch the file itself', start: /^version \S+git-lfs/ },
];

const describe = (format?: Foreign): string | undefined => format && `${format.what}; ${format.advice}`;

/** What a file's name says that it is, and how to convert it. Exodus files in parts end in .e.8.0 or .e-s002. */
export function foreignByName(name: string): string | undefined {
  const extension = /\.(\w+?)(-s\d+)?(\.\d+){0,2}(\.gz)?$/.exec(name.toLowerCase())?.[1] ?? '';
  return describe(FOREIGN.find(({ extensions }) => extensions?.split(' ').includes(extension)));
}

/** The header of a binary STL file is any text, so only its length tells it. */
function isBinaryStl(bytes: Uint8Array): boolean {
  if (bytes.length < 84) return false;
  return bytes.length === 84 + 50 * new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
}

/** The same from its content, of which `head` is the start. */
export function foreignByContent(bytes: Uint8Array, head: string, name: string): string | undefined {
  if (isBinaryStl(bytes)) return foreignByName('.stl');
  const found = FOREIGN.find(({ start }) => start?.test(head));
  const isContainer = [HDF5, NETCDF, ZIP].some((container) => container === found?.start);
  return (isContainer && foreignByName(name)) || describe(found);
}
