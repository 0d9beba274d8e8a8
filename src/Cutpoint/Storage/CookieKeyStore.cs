using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Storage;

internal sealed class CookieKeyStore(Database database) : IXmlRepository
{
    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var context = database.CreateContext(Pool.Reserved);
        return context.CookieKeys.ToListAsync().GetAwaiter().GetResult().ConvertAll(key => XElement.Parse(key.Xml));
    }

    public void StoreElement(XElement element, string friendlyName)
    {
        var (day, xml) = ((DateTime.UtcNow - DateTime.UnixEpoch).Days, element.ToString());
        database.WriteAsync(context => context.Database.ExecuteSqlAsync($"INSERT INTO cookie_keys (id, xml) VALUES ({day}, {xml}) ON CONFLICT DO NOTHING"), Pool.Reserved).GetAwaiter().GetResult();
    }
}
