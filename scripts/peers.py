"""What the benchmark and the conformance run ask of Gmsh and VTK: peers.py TASK ARGUMENTS. Each task prints JSON."""
import json
import statistics
import sys
import time


def timed(run, rounds=3):
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(rounds):
        start = time.perf_counter()
        result = run()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def start_gmsh():
    import gmsh
    gmsh.initialize()
    gmsh.option.setNumber('General.Terminal', 0)
    return gmsh


def gmsh_read(path):
    gmsh = start_gmsh()
    seconds, _ = timed(lambda: gmsh.open(path), 1)
    return {'seconds': seconds, 'cells': len(gmsh.model.mesh.getElements(3)[1][0])}


def gmsh_to_binary(source, target):
    gmsh = start_gmsh()
    gmsh.open(source)
    gmsh.option.setNumber('Mesh.Binary', 1)
    gmsh.write(target)
    return {}


def gmsh_evaluate(path, points):
    """Positions and Jacobians, which Gmsh gives together, at the same points of every tetrahedron."""
    gmsh = start_gmsh()
    gmsh.open(path)
    mesh = gmsh.model.mesh
    local = [u for i, u in enumerate(json.loads(points)) if i % 4]
    seconds, (_, _, positions) = timed(lambda: mesh.getJacobians(mesh.getElementTypes(3)[0], local))
    return {'seconds': seconds, 'first': list(positions[:300])}


def read_vtk(path):
    import vtk
    reader = vtk.vtkPLYReader() if path.endswith('.ply') else vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def vtk_summary(path):
    data = read_vtk(path)
    arrays = data.GetPointData()
    return {'cells': data.GetNumberOfCells(), 'last': data.GetPoint(data.GetNumberOfPoints() - 1),
            'arrays': [arrays.GetArrayName(i) for i in range(arrays.GetNumberOfArrays())]}


def vtk_evaluate(path, field):
    """Each cell's position and field at the parameters (0.2, 0.3, 0.1), as far as it has them."""
    import vtk
    grid = read_vtk(path)
    values = grid.GetPointData().GetArray(field)
    results = []
    for number in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(number)
        position, shares = [0, 0, 0], [0] * cell.GetNumberOfPoints()
        local = ([0.2, 0.3, 0.1][:cell.GetCellDimension()] + [0, 0])[:3]
        cell.EvaluateLocation(vtk.reference(0), local, position, shares)
        results += position + [sum(share * values.GetComponent(cell.GetPointId(i), 0) for i, share in enumerate(shares))]
    return results


def vtk_probe(path, points_path):
    """The model's field `position` shows how far from each query VTK landed."""
    import numpy
    import vtk
    from vtk.util import numpy_support
    xyz = numpy.load(points_path)
    queries = vtk.vtkPolyData()
    queries.SetPoints(vtk.vtkPoints())
    queries.GetPoints().SetData(numpy_support.numpy_to_vtk(xyz))
    grid = read_vtk(path)

    def probe():
        probe_filter = vtk.vtkProbeFilter()
        probe_filter.SetInputData(queries)
        probe_filter.SetSourceData(grid)
        probe_filter.Update()
        return probe_filter.GetOutput().GetPointData()

    seconds, data = timed(probe)
    found = numpy_support.vtk_to_numpy(data.GetArray('vtkValidPointMask')) > 0
    misses = numpy_support.vtk_to_numpy(data.GetArray('position'))[found] - xyz[found]
    return {'seconds': seconds, 'found': int(found.sum()), 'error': float(abs(misses).max())}


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
