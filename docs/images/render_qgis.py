"""Draws qgis.png: four protocols of a running demo server, rendered together by QGIS.

    QT_QPA_PLATFORM=offscreen /usr/bin/python3 docs/images/render_qgis.py http://127.0.0.1:8080
"""
import pathlib
import sys

from qgis.core import (
    QgsApplication, QgsCoordinateReferenceSystem, QgsGeometry, QgsLineSymbol, QgsMapClippingRegion,
    QgsMapRendererParallelJob, QgsMapSettings, QgsRasterLayer, QgsRectangle, QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QFont, QPainter

WEST, SOUTH, EAST, NORTH = 0, 2_350_000, 1_200_000, 3_150_000  # metres of UTM zone 12
WIDTH, HEIGHT = 1200, 800


def render(base: str) -> None:
    strips = [
        QgsRasterLayer(f"type=xyz&url={base}/v1/layers/hpdt/tiles/%7Bz%7D/%7Bx%7D/%7By%7D.png", "XYZ", "wms"),
        QgsRasterLayer(f"url={base}/wms&layers=hpdt&styles=&format=image/png&crs=EPSG:6372", "WMS", "wms"),
        QgsRasterLayer(f"url={base}/wmts/1.0.0/WMTSCapabilities.xml&layers=hpdt_1d_100&styles=default"
                       "&format=image/png&tileMatrixSet=GoogleMapsCompatible&crs=EPSG:3857", "WMTS", "wms"),
    ]
    features = [QgsVectorLayer(f"url='{base}/ogc' typename='{name}'", name, "OAPIF") for name in ("rain-stations", "hpdt")]
    for layer in strips + features:
        if not layer.isValid():
            sys.exit(f"QGIS cannot load {layer.name()}")
    features[0].renderer().symbol().setColor(Qt.red)
    features[0].renderer().symbol().setSize(1.5)
    features[1].renderer().setSymbol(QgsLineSymbol.createSimple({"color": "#333333", "width": "0.2"}))

    settings = QgsMapSettings()
    settings.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:32612"))
    settings.setOutputSize(QSize(WIDTH, HEIGHT))
    settings.setExtent(QgsRectangle(WEST, SOUTH, EAST, NORTH))
    settings.setLayers(features + strips)
    step = (NORTH - SOUTH) / len(strips)
    for i, layer in enumerate(strips):
        strip = QgsMapClippingRegion(QgsGeometry.fromRect(QgsRectangle(WEST, NORTH - (i + 1) * step, EAST, NORTH - i * step)))
        strip.setRestrictToLayers(True)
        strip.setRestrictedLayers([layer])
        settings.addClippingRegion(strip)
    job = QgsMapRendererParallelJob(settings)
    job.start()
    job.waitForFinished()

    image = job.renderedImage()
    painter = QPainter(image)
    painter.setFont(QFont("sans-serif", 16))
    for i, layer in enumerate(strips):
        top = i * HEIGHT // len(strips)
        painter.drawLine(0, top, 90, top)
        painter.drawText(8, top + 28, layer.name())
    painter.end()
    image.save(str(pathlib.Path(__file__).with_name("qgis.png")))


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    render(sys.argv[1])
