! Sums, for each site, the amounts by which daily temperatures exceed a base.
!
! Nap stores the last dimension fastest and Fortran the first, so an array of shape {days sites}
! is declared here as (sites, days).
subroutine degree_days(days, sites, temperature, base, total)
  implicit none
  integer, intent(in) :: days, sites
  real, intent(in) :: temperature(sites, days), base
  real, intent(out) :: total(sites)

  ! A missing element is NaN, which exceeds nothing.
  total = sum(temperature - base, dim=2, mask=temperature > base)
end subroutine degree_days
