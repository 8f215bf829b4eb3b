/* Each element of result is the product of the elements of x so far. */
void running_product(int *n, double *x, double *result)
{
    double product = 1;

    for (int i = 0; i < *n; i++) {
        product *= x[i];
        result[i] = product;
    }
}
