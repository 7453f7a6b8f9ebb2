"""Writers of small invented files in the cities' formats."""

import json

import numpy as np

UTM = "EPSG:32632"
"""At its false origin, (500000, 0), lies longitude 9 on the equator, and a metre of the map is 1 / 0.9996 metres."""
DEGREE = 111.19508
"""Kilometres, on the sphere."""


def osm_xml(nodes, *ways, ways_first=False):
    """`nodes` has each id's longitude and latitude. A way is its nodes' ids and its tags."""
    points = "".join(f'<node id="{node}" lon="{lon}" lat="{lat}"/>\n' for node, (lon, lat) in nodes.items())
    lines = ""
    for number, (refs, tags) in enumerate(ways, 1):
        members = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        labels = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in ({"highway": "residential"} | tags).items())
        lines += f'<way id="{number}">{members}{labels}</way>\n'
    return f'<osm version="0.6">\n{lines + points if ways_first else points + lines}</osm>'


def write_pbf(xml, path):
    import osmium

    with osmium.SimpleWriter(str(path)) as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(xml.encode(), "osm")), writer)
    return path


def box(west, south, east, north):
    return {
        "type": "Polygon",
        "coordinates": [[[west, south], [east, south], [east, north], [west, north], [west, south]]],
    }


def geojson(*zones, field="zone"):
    features = [{"type": "Feature", "properties": {field: name}, "geometry": shape} for name, shape in zones]
    return json.dumps({"type": "FeatureCollection", "features": features})


def write_gis(path, zones, crs, **options):
    """Write a GeoPackage, a shapefile or GeoJSON through GDAL."""
    import pyogrio.raw
    import shapely

    shapes = shapely.to_wkb([shapely.geometry.shape(shape) for _, shape in zones])
    fields = [np.arange(len(zones)) + 0.5, np.array([name for name, _ in zones], object)]
    kind = zones[0][1]["type"]
    pyogrio.raw.write(str(path), shapes, fields, ["size", "code"], crs=crs, geometry_type=kind, **options)
    return path


def write_omx(path, lookups=None, **matrices):
    import h5py

    with h5py.File(path, "w") as file:
        for group, members in (("data", matrices), ("lookup", lookups or {})):
            file.create_group(group)
            for name, values in members.items():
                file[group][name] = values
    return path


def leg(city, start, end):
    return city.travel(*city.named(np.array([str(start), str(end)], object)))


def names_at(city, *points, lonlat=True):
    return city.names(city.at(np.array(points, complex), lonlat)).tolist()
