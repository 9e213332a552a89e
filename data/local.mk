modeldir = $(pkgdatadir)/models
dist_model_DATA = \
	data/models/dhandapani2026.yaml data/models/loyinmi2025.yaml data/models/nawaz2024.yaml \
	data/models/ogunyale2025.yaml data/models/oshinubi2023.yaml
