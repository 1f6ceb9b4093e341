# SPDX-License-Identifier: GPL-2.0
# The tarball, the Debian packages, and the checks that they need.

DIST := xecho-$(VERSION)
DEB_DEBS := build-essential debhelper lintian
# The released packages, which the test upgrades from, are built with dh-dkms.
INSTALL_TEST_DEBS := dh-dkms e2fsprogs git mmdebstrap

# What git tracks; in an unpacked tarball, all but what building leaves.
dist-files = $(if $(wildcard .git),git ls-files -z,\
	find . \( -path ./build -o -samefile $(O) -o -name __pycache__ -o -name node_modules \) \
	-prune -o ! -type d ! -name '*.cmd' ! -name '*.ko' ! -name '*.mod' ! -name '*.mod.c' \
	! -name '*.o' ! -name Module.symvers ! -name modules.order -printf '%P\0')

# The release's date, so that the same files give the same bytes.
dist-date = $$(sed -n '/^ -- /{s/.*>  //p;q}' debian/changelog)

.PHONY: dist deb test-install test-bare

dist:
	@mkdir -p $(O)
	@$(dist-files) >$(O)/dist-files
	$(call show,TAR,$(O)/$(DIST).tar.gz) LC_ALL=C sort -z $(O)/dist-files | \
		tar -czf $(O)/$(DIST).tar.gz --transform 's|^|$(DIST)/|S' --mtime "$(dist-date)" \
		--owner 0 --group 0 --numeric-owner --mode u+w,go=rX --null -T -

# From the tarball, which keeps the checkout clean and shows that the tarball builds.
deb: dist
	@mk/packages $(sort $(BUILD_DEBS) $(DEB_DEBS))
	rm -rf $(O)/deb
	mkdir $(O)/deb
	tar -xf $(O)/$(DIST).tar.gz -C $(O)/deb
	cd $(O)/deb/$(DIST) && MAKEFLAGS= dpkg-buildpackage --build=binary --no-sign
	lintian --fail-on error,warning $(O)/deb/*.changes

# The guest is a Debian 12, which could not install packages built on a later release.
# dkms.py comes first, because it builds the modules for that guest.
# T chooses among the files.
test-install:
	@grep -qsx VERSION_CODENAME=bookworm /etc/os-release && [ "$$(id -u)" = 0 ] || \
		{ echo "Run make test-install as root on Debian 12." >&2; exit 1; }
	+@$(MAKE) deb
	@mk/packages $(sort $(GUEST_DEBS) $(INSTALL_TEST_DEBS))
	@rm -rf $(O)/install
	@status=0; for test in $(or $(T:install/%=%),dkms packages tutorial upgrade xdp_unit); do \
		XECHO_BUILD=$(abspath $(O)) $(PYTHON) -u selftests/install/$$test.py || status=1; \
	done; exit $$status

test-bare:
	@mk/packages debian-archive-keyring git mmdebstrap python3
	@XECHO_BUILD=$(abspath $(O)) $(PYTHON) -u selftests/install/bare.py \
		$(if $(DEBIAN),--debian $(DEBIAN)) $(if $(STEPS),--steps $(STEPS)) $(if $(KEEP),--keep)
