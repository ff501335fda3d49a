apiVersion: v2
name: biolattice
description: A DICOM node for breast MRI research. Research use only; not a medical device.
type: application
version: 0.1.0
appVersion: 0.1.0
